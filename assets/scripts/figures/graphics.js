// What this browser can draw in 3D. It is found out when first asked, since that takes a moment.

const QUICK_3D_MS = 100;
const SOFTWARE = /swiftshader|llvmpipe|softpipe|software|basic render/i;
let found;

function webGl() {
  if (found) return found;
  const context = document.createElement("canvas").getContext("webgl");
  const about = context?.getExtension("WEBGL_debug_renderer_info");
  const isSoftware = SOFTWARE.test(about ? context.getParameter(about.UNMASKED_RENDERER_WEBGL) : "");
  context?.getExtension("WEBGL_lose_context")?.loseContext();
  found = { exists: Boolean(context), isSoftware };
  return found;
}

export const graphics = {
  redrawMs: 0, // what the last 3D figure took
  has3D: () => webGl().exists,
  isQuickIn3D: () => webGl().exists && !webGl().isSoftware && graphics.redrawMs < QUICK_3D_MS,
};
