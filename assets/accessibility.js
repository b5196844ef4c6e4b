// Dash's choices carry roles that hide their real inputs from screen readers. This mends them as they are drawn.
(() => {
  function mend() {
    // Radio buttons and check boxes are native inputs in a fieldset, and need no role on top.
    for (const part of document.querySelectorAll(":is(.dash-radioitems, .dash-checklist)[role], :is(.dash-radioitems, .dash-checklist) [role]")) {
      if (part.closest(".dash-dropdown-content")) continue;
      part.removeAttribute("role");
    }
    for (const option of document.querySelectorAll(".dash-options-list-option[aria-selected]:not([role])")) {
      option.removeAttribute("aria-selected");
    }
    // A dropdown takes the focus in a hidden box, which has neither a name nor a value to announce.
    for (const box of document.querySelectorAll(".dash-dropdown-focus-target")) {
      const button = box.nextElementSibling;
      const label = box.closest("label")?.querySelector(".label, .unseen")?.textContent ?? "";
      const name = `${label}: ${button.textContent}`.replace(/^: /, "");
      if (box.ariaLabel === name) continue;
      box.removeAttribute("aria-hidden");
      Object.assign(box, { ariaLabel: name, ariaRoleDescription: "dropdown" });
    }
  }

  let planned;
  new MutationObserver(() => {
    if (planned) return;
    planned = setTimeout(() => {
      planned = null;
      mend();
    }, 60);
  }).observe(document.body, { subtree: true, childList: true, characterData: true, attributeFilter: ["aria-selected"] });
})();
