// Times from an input event to the end of the first frame that shows its result.
// `state` describes what is on screen; the result is there once that has changed.
([state, events]) => {
  const read = new Function(`return ${state}`);
  const before = read();
  window.lap = new Promise((resolve) => {
    setTimeout(resolve, 10_000, null);
    const begin = ({ timeStamp }) => {
      for (const type of events) removeEventListener(type, begin, true);
      const look = () => {
        // A message posted in an animation frame arrives after that frame's rendering.
        const channel = new MessageChannel();
        channel.port1.onmessage = () =>
          read() === before ? requestAnimationFrame(look) : resolve(performance.now() - timeStamp);
        channel.port2.postMessage(null);
      };
      requestAnimationFrame(look);
    };
    for (const type of events) addEventListener(type, begin, true);
  });
};
