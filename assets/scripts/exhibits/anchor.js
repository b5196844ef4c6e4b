// A link may name an exhibit after its "#". Once the page has drawn it, it is unfolded and brought into view.

export function reveal(exhibit) {
  exhibit.closest("details")?.setAttribute("open", "");
  exhibit.scrollIntoView({ block: "nearest" });
}

let watcher;

function seek(hash) {
  const key = hash.slice(1);
  if (!/^[\w-]+$/.test(key) || key === "main") return;
  const look = () => {
    const exhibit = document.querySelector(`[data-settled] [data-exhibit="${key}"]`);
    if (!exhibit) return;
    watcher.disconnect();
    reveal(exhibit);
  };
  watcher?.disconnect();
  watcher = new MutationObserver(look);
  watcher.observe(document.body, { attributeFilter: ["data-settled"], childList: true, subtree: true });
  look();
}

seek(location.hash);
// A link within the same view loads no page.
document.addEventListener("click", ({ target }) => {
  const link = target.closest?.("a[href*='#']");
  if (link?.pathname === location.pathname && link.search === location.search) seek(link.hash);
});
