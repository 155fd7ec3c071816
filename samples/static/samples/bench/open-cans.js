// The cans that Weigh out still waits for, so that none is left in the oven. The list comes with the
// page and follows what is shown here; it asks the server nothing, so it never delays an entry.

import { enter, isIdle, state } from "./desk.js";
import { button, byId, element, setup, write } from "./page.js";

const LISTED = 10;
const cans = new Map(setup.cans.map((can) => [can.id, can]));
// A test on show from before a reload is older than the list.
let followed;

function follow(test) {
  if (!test.awaitsDry || test.stage === "tared") cans.delete(test.id);
  else if (!cans.has(test.id)) {
    const { id, can, entry, label } = test;
    cans.set(id, { id, can, entry, label, state: test.inOven ? "In the oven" : "Open" });
  }
}

function row({ can, entry, label, state: words }) {
  const disabled = state.entry.step !== "can" || !isIdle();
  const pick = button(() => enter({ text: entry }), { className: "link", disabled }, can || "No number");
  return element("tr", {}, ...[pick, label, words].map((cell) => element("td", {}, cell)));
}

export function drawOpenCans() {
  if (followed !== undefined && state.shown && state.shown !== followed) follow(state.shown);
  followed = state.shown;
  write("open-count", `${cans.size}${setup.moreCans ? "+" : ""}`);
  byId("next").hidden = !cans.size;
  byId("none-next").hidden = cans.size > 0 || setup.moreCans;
  byId("next-rows").replaceChildren(...[...cans.values()].slice(0, LISTED).map(row));
}
