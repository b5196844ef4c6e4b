// The entry module: the functions of Dash's clientside callbacks (components/web/shell/frame.py), and nothing else
// that is global. Dash starts only once this has run (components/web/dashboard.py).
import { currentAddress, setAddress } from "./core/address.js";
import { goTo, showCarriedNotice, tell } from "./core/notice.js";
import { noteAnswer } from "./live/answer.js";
import { controlMoved, controlsCame } from "./live/controls.js";
import { exhibitsCame, refresh, startLive } from "./live/lanes.js";
import { changeSettings } from "./live/view.js";
import { releaseDraft } from "./pages/data.js";
import { reportSaved, showAsRead } from "./pages/writing.js";

// These export nothing: each listens to the page for itself.
import "./exhibits/downloads.js";
import "./exhibits/listings.js";
import "./exhibits/marks.js";
import "./live/jobs.js";
import "./live/lists.js";
import "./live/undo.js";
import "./pages/selection.js";
import "./pages/surface.js";
import "./pages/upload.js";
import "./shell/accessibility.js";
import "./shell/following.js";
import "./shell/menus.js";
import "./shell/pressing.js";
import "./shell/terms.js";

function opened(page) {
  document.title = `${page.title} · Prima Facie`;
  if (page.address) setAddress(new URL(page.address, location.href));
  showCarriedNotice();
  if (page.live) {
    noteAnswer(page.answer);
    startLive(page.controls);
  }
  document.dispatchEvent(new CustomEvent("primafacie:opened", { detail: page }));
}

// Does what a callback on the server asked for (components/ui/actions.py).
function obey(order) {
  if (order.saved_draft) releaseDraft();
  if (order.changes) changeSettings(order.changes);
  else if (order.go) goTo(order.go, order.notice);
  else tell(order.notice, order.is_error);
}

window.dash_clientside ??= {};
window.dash_clientside.primafacie = {
  boot: () => [currentAddress(), true],
  jobAnswered: () => refresh(),
  opened,
  obey,
  controlMoved,
  controlsCame,
  exhibitsCame,
  reportSaved,
  showAsRead,
};
