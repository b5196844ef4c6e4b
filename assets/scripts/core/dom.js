// Listening to a page that Dash keeps redrawing, and writing to Dash's stores.

export const setStore = (id, data) => window.dash_clientside.set_props(id, { data });

// Calls back for a click on any element that matches, even one that is drawn later.
export const onClick = (selector, handle) =>
  document.addEventListener("click", (event) => {
    const element = event.target.closest?.(selector);
    if (element) handle(element, event);
  });

// Calls back when an element with that attribute comes or goes, or the attribute changes. What it draws inside is ignored.
export function onDrawn(attribute, handle) {
  const selector = `[${attribute}]`;
  const holdsOne = (node) => node.matches?.(selector) || node.querySelector?.(selector);
  const concernsOne = ({ type, target, addedNodes, removedNodes }) =>
    type === "attributes" || (!target.closest(selector) && [...addedNodes, ...removedNodes].some(holdsOne));
  const watcher = new MutationObserver((changes) => changes.some(concernsOne) && handle());
  watcher.observe(document.body, { subtree: true, childList: true, attributeFilter: [attribute] });
}
