// A shift on the plan: its figures, where the pickers wait, and the pickers themselves as the slider moves.

import { play } from "../replay.js";
import { $, html, say, svg } from "./dom.js";
import { dot } from "./plan.js";

const STATES = ["idle", "walking", "picking", "blocked"];
let pause = () => {};

/** Show a shift, and play it if the plan is on show; or with nothing, stop showing one. */
export function drawShift(shift, onPlan) {
  pause();
  const { rows = [], notes = [], waits = [], tracks = [] } = shift ?? {};
  const place = ({ path, share, text }) =>
    svg("path", { d: path, "fill-opacity": 0.7 * Math.sqrt(share) }, svg("title", {}, text));
  const dots = tracks.map(() => dot([0, 0]));
  $("#waits").replaceChildren(...waits.map(place));
  $("#pickers").replaceChildren(...dots);
  $("#shift-card").hidden = !shift;
  $("#replay").hidden = !(shift && onPlan);
  $("#shift-figures").replaceChildren(...rows.map(([name, text]) => html("tr", {}, html("th", {}, name), html("td", {}, text))));
  say($("#shift-notes"), notes.join(" "));
  if (!shift) return;
  pause = play($("#replay"), [tracks], ([places]) =>
    places.forEach(([x, y, state], picker) => {
      dots[picker].setAttribute("transform", `translate(${x} ${y})`);
      dots[picker].setAttribute("class", STATES[state]);
    }),
  );
}
