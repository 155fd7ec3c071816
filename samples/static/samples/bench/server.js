// Questions and entries for the server. A plain Error from here is a fault that waiting will not cure.

import { setup } from "./page.js";
import { setting } from "./settings.js";

const PATIENCE_MS = 30000;

// The server said no, and saved nothing.
export class Refusal extends Error {
  constructor({ message, ...details }) {
    super(message);
    Object.assign(this, details);
  }
}

// No verdict. The same request is safe to send again.
export class Unreachable extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

function encoded(fields) {
  const given = Object.entries(fields).filter(([, value]) => value != null && value !== false);
  return new URLSearchParams([...given, ["person", setup.person.id]]);
}

async function request(address, options) {
  let response, text;
  try {
    const headers = { "X-CSRFToken": csrfToken() };
    response = await fetch(address, { ...options, headers, signal: AbortSignal.timeout(PATIENCE_MS) });
    text = await response.text();
  } catch {
    throw new Unreachable("The server cannot be reached. Keep going: entries are sent when it is back.");
  }
  const { status } = response;
  const type = response.headers.get("Content-Type") ?? "";
  const words = type.startsWith("text/plain") ? text : `The server answered with status ${status}.`;
  if (status === 401) throw new Unreachable("You are signed out. These entries are kept until you sign in.", status);
  if (status === 412) location.reload();
  if ([400, 404, 414, 500].includes(status)) throw new Error(words);
  if (!response.ok || !type.includes("json")) throw new Unreachable(words, status);
  const answer = JSON.parse(text);
  if (answer.refused) throw new Refusal(answer.refused);
  return answer;
}

export const ask = (what, fields) => request(`${setup.ask.replace("WHAT", what)}?${encoded(fields)}`, {});

// The token's key makes a second sending harmless.
export function save(what, token, fields) {
  const body = encoded({ key: token.key, age: ageOf(token), ...fields });
  return request(setup.save.replace("WHAT", what), { method: "POST", body });
}

export const ageOf = (token) => Math.max(0, Date.now() - token.at);
export const balanceOf = (token) => token.balance ?? setting("balance");
export const massOf = (token) => ({ mass: token.text, serial: token.serial, balance: balanceOf(token) });
