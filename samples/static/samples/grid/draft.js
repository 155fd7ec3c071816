// Keeps what is typed in this browser until the server has it.

const CARRIED = "labsys-grid-carried";

export function newKey() {
  return [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join("-");
}

// Storage can be switched off or full; the grid then works without it.
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export class Draft {
  constructor(name) {
    this.name = `labsys-grid-${name}`;
  }

  read() {
    return attempt(() => JSON.parse(localStorage.getItem(this.name)));
  }

  // Whether it was kept.
  write(state) {
    return attempt(() => localStorage.setItem(this.name, JSON.stringify(state))) !== null;
  }

  forget() {
    attempt(() => localStorage.removeItem(this.name));
  }

  // For the next page, when a sheet is given to another project.
  offerToNextPage() {
    attempt(() => sessionStorage.setItem(CARRIED, this.name));
  }

  // Moves the draft that the last page offered to this one, unless this has rows of its own.
  adoptOffered() {
    return attempt(() => {
      const from = sessionStorage.getItem(CARRIED);
      sessionStorage.removeItem(CARRIED);
      const offered = from && from !== this.name && JSON.parse(localStorage.getItem(from));
      if (!offered?.rows.length || this.read()?.rows.length || !this.write(offered)) return false;
      localStorage.removeItem(from);
      return true;
    });
  }
}
