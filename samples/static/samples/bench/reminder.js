// On Today: points to entries that were left unsaved at the bench.

import { isUnfinished, recall } from "./memory.js";

for (const notice of document.querySelectorAll("[data-unsaved]")) {
  const state = recall(notice.dataset.unsaved);
  notice.hidden = !(isUnfinished(state) || state?.aside.length);
}
