// Weigh out: can, Enter, mass, Enter.

import { canList } from "./can-list.js";
import { enterFirst, nextCan, open, say, showSaved, state, wordsOf } from "./desk.js";
import "./keyboard.js";
import { cancel, correctKey, liveTest, mendingSteps, repairKey } from "./mending.js";
import { byId, setup } from "./page.js";
import { ask, massOf, save } from "./server.js";

async function findCan(token) {
  const { test, rival } = await ask("can-to-empty", { can: token.text });
  state.shown = test;
  state.entry.step = "dry";
  if (test.stage === "tared" && test.awaitsDry) {
    return say("This can has no wet mass yet. That is taken at Weigh in; a mass entered here is its dry one.", "warning");
  }
  if (test.awaitsDry) return test.tooSoon && say(test.tooSoon, "warning");
  const warn = (...sentences) => say([...sentences, rival].filter(Boolean).join(" "), "warning");
  if (tareKey()) {
    const keep = "Keep its soil, which a flag needs. Press . if the tare was written down.";
    return warn("This can is weighed out, and has no tare.", test.needsSoil ? keep : "Press . to give it.");
  }
  const why = test.dries ? "This can is already weighed out." : "This specimen was not weighed in at the bench.";
  const how = `Press + to give ${rival ? test.label : "it"} ${test.dries ? "a further" : "its"} dry mass.`;
  warn(why, how);
}

// The next entry names its own can, so a conflict here need not stop it.
async function saveDry(token, fields, typed) {
  try {
    const { test } = await save("weigh-out", token, fields);
    showSaved(test, `Saved: ${test.name}, ${test.weighings.at(-1).mass}.`);
  } catch (error) {
    if (!error.conflict) throw error;
    const further = { ...fields, dries: error.dries, further: true };
    const again = error.dries && {
      label: "Save it as a further dry weighing",
      token: { act: "further", words: typed, at: token.at, fields: further },
    };
    state.aside.push({ typed, why: error.message, again });
    // A correction typed next must not reach someone else's weighing.
    state.shown = null;
    say(`${typed} was not saved.`, "error");
  }
  nextCan();
}

function weighDry(token) {
  const { id, dries, can, name } = state.shown;
  const fields = { specimen: id, dries, further: state.entry.further, ...massOf(token) };
  return saveDry(token, fields, `${can || name} · ${wordsOf(token)}`);
}

function ovenKey() {
  const test = liveTest();
  const move = (what, words) => async (token) => {
    const answer = await save(what, token, { specimen: test.id });
    showSaved(answer.test, words);
    say(words, "success");
    nextCan();
  };
  if (test?.stage === "out") return ["Back in the oven", move("back-in-oven", `Put ${test.name} back in the oven.`)];
  const toDesiccator = setup.strict && test?.inOven;
  return toDesiccator && ["In the desiccator", move("desiccator", `Put ${test.name} in the desiccator.`)];
}

function furtherKey() {
  const test = liveTest();
  const begin = () => Object.assign(state.entry, { step: "dry", further: true });
  if (!test || test.awaitsDry || state.entry.further) return null;
  return [test.dries ? "Further dry weighing" : "This is the specimen", begin];
}

// A forgotten tare is weighed last, once the can is emptied and clean.
function tareKey() {
  const test = liveTest();
  const lacksTare = test?.dries && !test.net && !test.weighings.some(({ kind }) => kind === "tare");
  return lacksTare && ["Give its tare", () => (state.entry = { step: "tare", taken: [] })];
}

const steps = {
  can: {
    slot: "can",
    keys: () => ({ "/": correctKey(), "*": ovenKey(), "+": furtherKey(), ".": tareKey() || repairKey() }),
    text: findCan,
  },
  dry: {
    slot: "dry",
    takesMass: true,
    keys: () => ({
      "/": correctKey(),
      "*": ovenKey(),
      "+": furtherKey(),
      ".": furtherKey() && (tareKey() || repairKey()),
      "-": ["Another can", nextCan],
    }),
    text: weighDry,
  },
  tare: {
    takesMass: true,
    prompt() {
      const { name, needsSoil } = state.shown;
      if (needsSoil) return `Tare of ${name}, if it was written down (g). Keep the soil: a flag needs it`;
      return `Tare of ${name}, empty, clean and dry (g)`;
    },
    keys: () => ({ "-": cancel }),
    async text(token) {
      const { test } = await save("late-tare", token, { specimen: state.shown.id, ...massOf(token) });
      showSaved(test, `Saved the tare of ${test.name}.`);
      nextCan();
    },
  },
  ...mendingSteps(),
};

function slots() {
  const test = state.entry.step === "dry" ? state.shown : null;
  const mass = test?.net ? "Dry soil, net" : "Dry + can";
  const isFurther = test?.dries && (test.awaitsDry || state.entry.further);
  return {
    can: { label: "Can", value: test && (test.can || "No number") },
    dry: { label: `${mass}${isFurther ? `, weighing ${test.dries + 1}` : ""} (g)` },
  };
}

const drawOpenCans = canList("next", {
  stateOf: (test) => test.awaitsDry && test.stage !== "tared" && (test.inOven ? "In the oven" : "Open"),
  token: ({ entry }) => ({ text: entry }),
});

function draw() {
  byId("none-next").hidden = drawOpenCans() > 0 || setup.moreCans;
}

function takeLinkedCan() {
  history.replaceState(null, "", location.pathname);
  enterFirst({ text: setup.can });
}

const acts = { further: (token) => saveDry(token, token.fields, token.words) };
const owner = () => `${state.shown.label}, ${state.shown.name}`;
open("out", { steps, slots, acts, draw, owner, errand: () => setup.can && takeLinkedCan });
