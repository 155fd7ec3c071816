// The cans that a page still waits for, so that none is forgotten. The list comes with the page and
// follows what is shown here; it asks the server nothing, so it never delays an entry.

import { enter, isIdle, state } from "./desk.js";
import { button, byId, element, setup, write } from "./page.js";

const LISTED = 10;

// `stateOf` a test is its words in the list, or nothing if it has no place there. `token` takes a can in hand.
// Returns a function that draws the list in the elements named after `id`, and gives its length.
export function canList(id, { stateOf, token }) {
  const cans = new Map(setup.cans.map((can) => [can.id, can]));
  // A test on show from before a reload is older than the list.
  let followed;

  function follow(test) {
    const words = stateOf(test);
    if (!words) cans.delete(test.id);
    else if (!cans.has(test.id)) cans.set(test.id, { ...test, state: words });
  }

  function row(can) {
    const disabled = state.entry.step !== "can" || !isIdle();
    const pick = button(() => enter(token(can)), { className: "link", disabled }, can.can || "No number");
    return element("tr", {}, ...[pick, can.label, can.title, can.state].map((cell) => element("td", {}, cell)));
  }

  return () => {
    if (followed !== undefined && state.shown && state.shown !== followed) follow(state.shown);
    followed = state.shown;
    write(`${id}-count`, `${cans.size}${setup.moreCans ? "+" : ""}`);
    byId(id).hidden = !cans.size;
    byId(`${id}-rows`).replaceChildren(...[...cans.values()].slice(0, LISTED).map(row));
    return cans.size;
  };
}
