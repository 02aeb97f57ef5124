"use strict";
document.body.classList.add("scripted");

// "Unfold all" and "Fold all".
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-open]");
  for (const node of button?.closest(".tree").querySelectorAll("details") ?? []) {
    node.open = button.dataset.open === "true";
  }
});

// The drawing of a state space shows which panel is open, and keeps that part of itself in view.
function markChosen() {
  const space = document.getElementById("space");
  if (!space) return;
  for (const link of space.querySelectorAll("a")) {
    link.classList.toggle("chosen", link.getAttribute("href") === location.hash);
  }
  const chosen = space.querySelector(".chosen") ?? space.querySelector(".initial");
  const part = chosen.getBoundingClientRect();
  const view = space.getBoundingClientRect();
  if (part.left < view.left || part.right > view.right) {
    space.scrollLeft += (part.left + part.right - view.left - view.right) / 2;
  }
}
addEventListener("hashchange", markChosen);
addEventListener("load", markChosen);
