"use strict";
document.body.classList.add("scripted");

// "Unfold all" and "Fold all".
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-open]");
  for (const node of button?.closest(".tree").querySelectorAll("details") ?? []) {
    node.open = button.dataset.open === "true";
  }
});
