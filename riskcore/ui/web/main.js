// The components that `ui/components.py` mounts.

export { default as charts } from "./charts.js";
export { default as preview } from "./preview.js";
export { default as session } from "./session.js";
export { default as sliders } from "./sliders.js";
