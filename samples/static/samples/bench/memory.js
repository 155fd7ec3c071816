// What this computer remembers across reloads, logins and restarts.

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(name));
  } catch {
    return null;
  }
}

// Whether it was stored: a browser may forbid storage, or have none left.
export function remember(name, value) {
  try {
    localStorage.setItem(name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export const holdsValues = (entry) => Boolean(entry.tare || entry.reading);

export const isUnfinished = (state) =>
  Boolean(state && (state.queue.length || state.draft || state.check?.draft || holdsValues(state.entry) || state.stopped));
