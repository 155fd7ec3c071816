// What the server put in the page, and short ways to reach and build its elements.

export const byId = (id) => document.getElementById(id);
export const setup = JSON.parse(byId("setup").textContent);

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (onclick, properties, ...children) =>
  element("button", { type: "button", onclick, ...properties }, ...children);

// Rewriting equal text would make a screen reader say it again.
export function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}
