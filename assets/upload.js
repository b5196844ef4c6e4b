// Streams a dropped or chosen file to the server, with progress (components/pages/case/uploads.py).
((pf) => {
  function send(zone, file) {
    if (!file || zone.classList.contains("busy")) return;
    const progress = zone.querySelector("progress");
    const say = (text, state = "") => {
      zone.querySelector(".upload-status").replaceChildren(text);
      zone.className = `dropzone ${state}`;
    };
    const limit = Number(zone.dataset.maxBytes);
    if (file.size > limit) return say(`${file.name} is larger than the limit of ${limit >> 20} MB.`, "failed");

    const request = new XMLHttpRequest();
    request.open("POST", zone.dataset.upload);
    request.responseType = "json";
    // In headers, since a file's name may be personal and URLs are logged.
    request.setRequestHeader("X-File-Name", encodeURIComponent(file.name));
    request.setRequestHeader("X-Table", pf.chosenIn(".table-kind", zone.closest("section"))[0] || "");
    request.upload.onprogress = (event) => progress.setAttribute("value", event.loaded / event.total);
    request.upload.onload = () => {
      progress.removeAttribute("value");
      say(`Reading ${file.name}…`, "busy");
    };
    request.onloadend = () => {
      if (request.response?.go) return pf.go(request.response.go);
      say(request.response?.error || "The upload did not finish, and nothing was changed. Try again.", "failed");
    };
    say(`Sending ${file.name}…`, "busy");
    request.send(file);
  }

  pf.onClick("[data-upload] button", (button) => {
    const chooser = Object.assign(document.createElement("input"), { type: "file" });
    chooser.onchange = () => send(button.closest("[data-upload]"), chooser.files[0]);
    chooser.click();
  });

  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault(); // a near miss must not open the file in place of the page
      const zone = event.target.closest?.("[data-upload]");
      zone?.classList.toggle("over", kind === "dragover");
      if (zone && kind === "drop") send(zone, event.dataTransfer.files[0]);
    });
  }
})(window.primafacie);
