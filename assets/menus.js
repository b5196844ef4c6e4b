// The header's menus, and presentation mode (components/web/shell/menus.py).
((pf) => {
  function present(isOn) {
    if (isOn === document.documentElement.hasAttribute("data-presenting")) return;
    document.documentElement.toggleAttribute("data-presenting", isOn);
    if (isOn) sessionStorage.setItem("presenting", "on");
    else sessionStorage.removeItem("presenting");
    window.dispatchEvent(new Event("resize"));
  }

  function closeMenus(kept) {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu === kept;
  }

  pf.onClick("[data-present]", (button) => present(button.dataset.present === "on"));
  document.addEventListener("primafacie:opened", () => present(Boolean(pf.casePath() && sessionStorage.getItem("presenting"))));
  document.addEventListener("click", ({ target }) => closeMenus(target.matches("[data-follow]") ? null : target.closest(".menu")));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    document.activeElement.closest(".menu")?.querySelector("summary").focus();
    closeMenus(null);
    present(false);
  });
})(window.primafacie);
