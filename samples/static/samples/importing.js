// A file dropped anywhere on the page goes into the form, which is sent at once if it names a project.
"use strict";

const zone = document.querySelector(".drop");
const chooser = zone.querySelector("input");

function sendIfComplete() {
  const project = chooser.form.elements.project;
  if (project.value.trim()) chooser.form.requestSubmit();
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
  sendIfComplete();
});
