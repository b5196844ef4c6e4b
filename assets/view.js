// The view is its address. Controls change the address, and the page follows it (live.js).
((pf) => {
  const DRAFT = "flow."; // an unconfirmed reading may quote the records, so it stays out of URLs
  const TYPING_MS = 600;
  let address = new URL(location.href);
  let shownValues = new Map(); // what each control held when last seen, to tell a change from a redraw

  pf.address = () => address.pathname + address.search;
  pf.casePath = () => address.pathname.match(/.*\/cases\/[^/]+/)?.[0];

  pf.holdsDraft = (query) => [...new URLSearchParams(query).keys()].some((name) => name.startsWith(DRAFT));

  pf.boot = () => [pf.address(), true];

  pf.opened = (page) => {
    document.title = `${page.title} · Prima Facie`;
    if (page.address) setAddress(new URL(page.address, location.href));
    pf.showCarriedNotice();
    if (page.live) {
      pf.noteAnswer(page.answer);
      pf.startLive(page.controls);
    }
    document.dispatchEvent(new CustomEvent("primafacie:opened", { detail: page }));
  };

  // Changes are {"section.setting": value}. Null is the default, and {"*": null} drops every change.
  pf.change = (changes, cause) => {
    const next = new URL(address);
    if ("*" in changes) {
      for (const name of [...next.searchParams.keys()]) if (name.includes(".")) next.searchParams.delete(name);
    }
    for (const [name, value] of Object.entries(changes)) {
      if (name !== "*") next.searchParams.set(name, encoded(value));
    }
    pf.show(next, cause);
  };

  // Shows other settings of the same page, without loading it again.
  pf.show = (url, cause = "setting") => {
    const next = new URL(url, location.href);
    if (String(next.searchParams) === String(address.searchParams)) return;
    address = next;
    pf.refresh(cause); // first, so that the request is on its way while Dash is told
    setAddress(next, cause);
    document.dispatchEvent(new CustomEvent("primafacie:changed"));
  };

  let publishing = null;

  function setAddress(next, cause) {
    address = next;
    // Browsers refuse more than a few changes of the address bar a second.
    if (!publishing) publishing = setTimeout(publishAddress, 120);
    if (cause !== "slider") pf.store("address", pf.address()); // telling Dash would slow every move
  }

  // Dash's callbacks read the address from a store, so it is brought up to date before anything can start one.
  pf.publishAddress = () => publishing && publishAddress();
  for (const moment of ["pointerdown", "focusout"]) document.addEventListener(moment, pf.publishAddress, true);

  function publishAddress() {
    clearTimeout(publishing);
    publishing = null;
    pf.store("address", pf.address());
    const shown = new URL(address);
    for (const name of [...shown.searchParams.keys()]) if (name.startsWith(DRAFT)) shown.searchParams.delete(name);
    history.replaceState(null, "", shown.pathname + shown.search + location.hash);
    for (const link of document.querySelectorAll("a[data-keeps-view]")) link.search = shown.search;
  }

  // The form that components/ui/address.py reads: JSON, or bare text that cannot be taken for JSON.
  function encoded(value) {
    if (typeof value !== "string") return JSON.stringify(value ?? null);
    try {
      JSON.parse(value);
      return JSON.stringify(value);
    } catch {
      return value;
    }
  }

  const keyOf = (id) => `${id.setting} ${id.kind}`;
  const comparable = (value) => JSON.stringify(typeof value === "number" ? String(value) : (value ?? ""));

  pf.noteControls = (tree) => {
    const controls = pf.propsIn(tree).filter(({ id }) => id?.setting);
    shownValues = new Map(controls.map(({ id, value }) => [keyOf(id), comparable(value)]));
  };

  const SETTING_FROM = {
    number: (value) => ((value ?? "") === "" ? null : Number(value)),
    text: (value) => value || null,
    choice: (value) => value ?? null,
    toggle: (value) => value.length > 0,
  };

  pf.controlMoved = () => {
    const changes = {};
    for (const { id, value } of window.dash_clientside.callback_context.inputs_list[0]) {
      if (!shownValues.has(keyOf(id)) || shownValues.get(keyOf(id)) === comparable(value)) continue;
      shownValues.set(keyOf(id), comparable(value));
      changes[id.setting] = SETTING_FROM[id.kind](value);
    }
    pf.change(changes);
  };

  // Sliders and dates are read straight from the page: a trip through Dash would slow every move.
  // Dash learns of a slider's place when it is let go.
  document.addEventListener(
    "input",
    (event) => {
      const { target } = event;
      const control = target.closest?.("[data-setting]");
      if (control && target.type === "date") dateEdited(control, target, TYPING_MS);
      if (!control || target.type !== "range") return;
      event.stopPropagation();
      sliderMoved(control, Number(target.value));
    },
    true,
  );

  document.addEventListener("keydown", ({ target, key }) => {
    const control = key === "Enter" && target.type === "date" && target.closest("[data-setting]");
    if (control) dateEdited(control, target, 0);
  });

  function sliderMoved(control, position) {
    const value = Number(control.dataset.scale === "log" ? (10 ** position).toPrecision(3) : position.toPrecision(10));
    control.querySelector("[type=number]").value = value;
    control.querySelector("[type=range]").ariaValueText = value;
    pf.change({ [control.dataset.setting]: value }, "slider");
  }

  const typing = new Map();

  function dateEdited(control, box, delay) {
    clearTimeout(typing.get(box));
    // A year that is still being typed starts with zeros.
    const isUnfinished = box.validity.badInput || (box.value && box.value < "1000");
    const value = box.value || null;
    if (!isUnfinished) typing.set(box, setTimeout(() => pf.change({ [control.dataset.setting]: value }), delay));
  }

  pf.onClick("[data-changes]", (element) => pf.change(JSON.parse(element.dataset.changes)));
})(window.primafacie);
