// Notices, and the orders that a callback can give the browser (components/ui/actions.py).
window.dash_clientside = Object.assign(window.dash_clientside || {}, { primafacie: window.primafacie });

((pf) => {
  const NOTICE_MS = 6000;
  let fading;

  pf.tell = (text, isError = false, stays = isError) => {
    const notice = document.getElementById("notice");
    notice.textContent = text;
    notice.className = isError ? "error" : "";
    notice.toggleAttribute("data-stays", stays);
    notice.onclick = () => pf.tell("");
    clearTimeout(fading);
    if (!stays) fading = setTimeout(() => (notice.textContent = ""), NOTICE_MS);
  };

  pf.go = (url, notice, stays = false) => {
    if (notice) sessionStorage.setItem("carried", JSON.stringify({ notice, stays }));
    location.assign(url);
  };

  pf.showCarriedNotice = () => {
    const { notice = "", stays = false } = JSON.parse(sessionStorage.getItem("carried") || "{}");
    pf.tell(notice, false, stays);
    sessionStorage.removeItem("carried");
  };

  pf.obey = (order) => {
    if (order.changes) pf.change(order.changes);
    else if (order.go) pf.go(order.go, order.notice);
    else pf.tell(order.notice, order.is_error);
  };

  pf.store = (id, data) => window.dash_clientside.set_props(id, { data });

  pf.onClick = (selector, handle) =>
    document.addEventListener("click", (event) => {
      const element = event.target.closest?.(selector);
      if (element) handle(element, event);
    });

  // Calls back when an element with that attribute comes or goes, or the attribute changes. What it draws inside is ignored.
  pf.onDrawn = (attribute, handle) => {
    const selector = `[${attribute}]`;
    const holdsOne = (node) => node.matches?.(selector) || node.querySelector?.(selector);
    const concernsOne = ({ type, target, addedNodes, removedNodes }) =>
      type === "attributes" || (!target.closest(selector) && [...addedNodes, ...removedNodes].some(holdsOne));
    const watcher = new MutationObserver((changes) => changes.some(concernsOne) && handle());
    watcher.observe(document.body, { subtree: true, childList: true, attributeFilter: [attribute] });
  };
})(window.primafacie);
