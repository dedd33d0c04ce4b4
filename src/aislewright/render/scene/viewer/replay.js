// Play a shift. A track is one picker's rows of time, x, y and state, one after another in a flat array.

/** Where a picker is at a time, as [x, y, state]. Between two rows the picker moves in a straight line. */
function placeAt(track, time) {
  let [low, high] = [0, track.length / 4 - 1];
  if (time < track[0]) return [track[1], track[2], 0];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (track[4 * middle] <= time) low = middle;
    else high = middle - 1;
  }
  const [since, x, y, state, until = since, nextX = x, nextY = y] = track.slice(4 * low, 4 * low + 7);
  const share = until > since && state ? (time - since) / (until - since) : 0;
  return [x + share * (nextX - x), y + share * (nextY - y), state];
}

/** Let a button, a slider and a choice of speed play some crews of tracks. `show` is given the places of each crew. */
function play(controls, crews, show) {
  const [button, slider, speed, clock] = ["button", "input", "select", "output"].map((tag) => controls.querySelector(tag));
  const end = Math.ceil(Math.max(...crews.flat().map((track) => track.at(-4))));
  let [time, frame] = [0, 0];
  const goTo = (seconds) => {
    slider.value = time = Math.min(seconds, end);
    const places = crews.map((crew) => crew.map((track) => placeAt(track, time)));
    const blocked = places.map((crew) => crew.filter(([, , state]) => state === 3).length);
    const rest = new Date(1000 * time).toISOString().slice(13, 19);
    clock.textContent = `${Math.floor(time / 3600)}${rest} · ${blocked.join(" and ")} blocked`;
    show(places);
  };
  const pause = () => {
    cancelAnimationFrame(frame);
    [frame, button.textContent] = [0, "Play"];
  };
  const advance = (last) => (now) => {
    goTo(time + (Math.min(now - (last ?? now), 250) / 1000) * speed.value);
    if (time < end) frame = requestAnimationFrame(advance(now));
    else pause();
  };
  button.onclick = () => {
    if (frame) return pause();
    if (time >= end) time = 0;
    [frame, button.textContent] = [requestAnimationFrame(advance()), "Pause"];
  };
  slider.max = end;
  slider.oninput = () => goTo(Number(slider.value));
  pause();
  goTo(0);
  return pause;
}
