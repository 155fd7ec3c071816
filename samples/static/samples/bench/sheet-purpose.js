// Sheet entry offers, and prints, the samples that wait for a test of the sheet's purpose.

const waiting = JSON.parse(document.getElementById("waiting").textContent);
const purpose = document.querySelector("[name=purpose]");

function follow() {
  const { rows, button } = waiting[purpose.value];
  // The grid fills itself in from this element.
  document.getElementById("offered").textContent = JSON.stringify(rows);
  Object.assign(document.querySelector("[data-fill]"), { textContent: button, hidden: !rows.length });
  const link = document.getElementById("blank-sheet");
  const address = new URL(link.href);
  address.searchParams.set("purpose", purpose.value);
  link.href = address;
}

purpose.addEventListener("change", follow);
// A draft that is opened sets the purpose without an event.
document.addEventListener("click", follow);
follow();
