"use strict";
document.body.classList.add("scripted");

// "Unfold all" and "Fold all".
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-open]");
  for (const node of button?.closest(".tree").querySelectorAll("details") ?? []) {
    node.open = button.dataset.open === "true";
  }
});

// The drawing of a state space shows which panel is open.
function markChosen() {
  for (const link of document.querySelectorAll("#space a")) {
    link.classList.toggle("chosen", link.getAttribute("href") === location.hash);
  }
}
addEventListener("hashchange", markChosen);
markChosen();

// A wide state space starts with its initial state in view.
const space = document.getElementById("space");
if (space) space.scrollLeft = (space.scrollWidth - space.clientWidth) / 2;
