// A link may name an exhibit after its "#". Once the page has drawn it, it is unfolded and brought into view.

export function reveal(exhibit) {
  exhibit.closest("details")?.setAttribute("open", "");
  exhibit.scrollIntoView({ block: "nearest" });
}

const key = location.hash.slice(1);
const watcher = new MutationObserver(() => {
  const exhibit = document.querySelector(`[data-settled] [data-exhibit="${key}"]`);
  if (!exhibit) return;
  watcher.disconnect();
  reveal(exhibit);
});
if (/^[\w-]+$/.test(key) && key !== "main") {
  watcher.observe(document.body, { attributeFilter: ["data-settled"], childList: true, subtree: true });
}
