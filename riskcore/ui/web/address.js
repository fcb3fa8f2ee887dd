// The last thing a run draws. It keeps the address in step without adding to the history, offers
// it for copying, and tells the sliders that the next edit may be sent.

export default ({ parentElement, data }) => {
  const root = parentElement.querySelector(".rc-root");
  const write = () => {
    if (root.isConnected && data.query) history.replaceState(history.state, "", `?${data.query}`);
  };
  clearTimeout(root.timer);
  root.timer = setTimeout(write, 150); // browsers limit how often the address may change
  const button = root.firstChild ?? root.appendChild(document.createElement("button"));
  button.className = "rc-link";
  button.textContent = "Copy link";
  button.onclick = async () => {
    write();
    try {
      await navigator.clipboard.writeText(location.href);
      button.textContent = "Copied";
    } catch {
      prompt("Copy this link", location.href); // the clipboard needs https or localhost
    }
  };
  root.dataset.run = data.run;
  window.dispatchEvent(new Event("riskcore:done"));
};
