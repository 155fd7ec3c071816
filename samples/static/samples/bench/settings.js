// The selects above the entry, each remembered by this computer.

import { recall, remember } from "./memory.js";
import { byId, setup } from "./page.js";

export const setting = (id) => byId(id)?.value ?? "";

for (const select of document.querySelectorAll("[data-setting]")) {
  const name = `${setup.storage}.${select.id}`;
  const kept = recall(name);
  if ([...select.options].some((option) => option.value === kept)) select.value = kept;
  select.addEventListener("change", () => {
    remember(name, select.value);
    // Left here, the next can's number would choose another option.
    byId("entry").focus();
  });
}
