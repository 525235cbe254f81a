// Names keystrokes. On a Mac, Option types characters, so Control stands in for Alt.

const IS_MAC = /Mac|iPad|iPhone/.test(navigator.platform);

export const keyLabel = (name) => (IS_MAC ? name.replace("Ctrl+", "⌘+").replace("Alt+", "Ctrl+") : name);

/** As in "Alt+1", "Shift+Enter" or "Tab"; null while an input method is composing. */
export function keyName(event) {
  // Safari ends the composition before it sends the Enter that ended it.
  if (event.isComposing || event.keyCode === 229) return null;
  const alt = IS_MAC ? event.ctrlKey : event.altKey;
  const control = event.metaKey || (!IS_MAC && event.ctrlKey);
  // By the key's place where the layout has no Latin letter or plain digit on it.
  const place = /^(?:Key|Digit)(.)$/.exec(event.code)?.[1];
  const key = /^[a-z]$/i.test(event.key) ? event.key.toUpperCase() : (place ?? event.key);
  return [control && "Ctrl", alt && "Alt", event.shiftKey && "Shift", key].filter(Boolean).join("+");
}
