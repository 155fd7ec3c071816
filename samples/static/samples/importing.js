// A file dropped anywhere on the page goes into the form, which is sent at once if it names a project or is AGS4.
"use strict";

const zone = document.querySelector(".drop");
const chooser = zone.querySelector("input");
const isAgs = () => /\.ags$/i.test(chooser.files[0]?.name);

function sendIfComplete() {
  const project = chooser.form.elements.project;
  if (project.value.trim() || isAgs()) chooser.form.requestSubmit();
  else project.focus();
}

document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
document.addEventListener("dragleave", () => zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  zone.classList.remove("over");
  if (event.target.name === "tares" || !event.dataTransfer.files.length) return;
  event.preventDefault();
  const first = new DataTransfer();
  first.items.add(event.dataTransfer.files[0]);
  chooser.files = first.files;
  requireCode();
  sendIfComplete();
});

// A refusal would lose the chosen file, so the browser asks for the code that only AGS4 can go without.
function requireCode() {
  chooser.form.elements.project.required = !isAgs();
}

chooser.addEventListener("change", requireCode);
