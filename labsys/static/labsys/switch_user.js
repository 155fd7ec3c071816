// Choosing a name moves on to the password: one click, the password, Enter.
"use strict";

const password = document.querySelector("input[type=password]");
const names = document.querySelector(".names");

// Arrow keys raise a click too, with no count, and must be left to move through the names.
names.addEventListener("click", ({ detail }) => detail && setTimeout(() => password.focus()));
(names.querySelector(":checked") ? password : names.querySelector("input"))?.focus();
