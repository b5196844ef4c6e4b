// The line of notices at the foot of the window.

const NOTICE_MS = 6000;
let fading;

export function tell(text, isError = false, stays = isError) {
  const notice = document.getElementById("notice");
  notice.textContent = text;
  notice.className = isError ? "error" : "";
  notice.toggleAttribute("data-stays", stays);
  notice.onclick = () => tell("");
  clearTimeout(fading);
  if (!stays) fading = setTimeout(() => (notice.textContent = ""), NOTICE_MS);
}

// Loads another address, and shows the notice there.
export function goTo(url, notice, stays = false) {
  if (notice) sessionStorage.setItem("carried", JSON.stringify({ notice, stays }));
  location.assign(url);
}

export function showCarriedNotice() {
  const { notice = "", stays = false } = JSON.parse(sessionStorage.getItem("carried") || "{}");
  tell(notice, false, stays);
  sessionStorage.removeItem("carried");
}
