// Files, pictures and text that leave the page.
(() => {
  const SLIDE_SCALE = 2;

  function save({ name, base64 }) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    gou.element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  async function copy(button, text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A classroom's server is often plain http, where there is no clipboard API.
      const holder = gou.element("textarea", { value: text });
      button.after(holder);
      holder.select();
      document.execCommand("copy");
      holder.remove();
      button.focus();
    }
    const label = button.lastElementChild;
    label.dataset.text ??= label.textContent;
    label.textContent = "Copied";
    setTimeout(() => (label.textContent = label.dataset.text), 1500);
  }

  gou.exportPanel = (name) =>
    new gou.Panel(name, {
      working: "Preparing the export",
      done({ file, image, dialog }) {
        if (file) save(file);
        if (dialog) gou.setProps(dialog, { opened: true });
        if (image) {
          const { figure, format, filename } = image;
          const { width, height } = figure.layout;
          Plotly.downloadImage(figure, { format, filename, width, height, scale: SLIDE_SCALE });
        }
      },
    });

  gou.actions["copy-link"] = (button) => copy(button, location.href);
  gou.actions["copy-code"] = (button) => copy(button, document.getElementById("code").textContent);
})();
