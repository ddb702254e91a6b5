/** Gives a function that stops watching, and gives the longest gap of a 4 ms timer. */
export function watchPauses(): () => number {
  let [pause, last] = [0, performance.now()];
  const ticker = setInterval(() => {
    pause = Math.max(pause, performance.now() - last);
    last = performance.now();
  }, 4);
  return () => {
    clearInterval(ticker);
    return pause;
  };
}
