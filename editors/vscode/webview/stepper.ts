// The script of the stepper's page. Whatever comes from a program is set as text.

import type { Semantics, Step } from "../src/reports";
import { splitAtRedex, type ToPage, type ToPanel, type Trace } from "../src/stepper/model";

declare function acquireVsCodeApi(): { postMessage(message: ToPanel): void };

const panel = acquireVsCodeApi();
const picker = element("semantics", HTMLSelectElement);
const list = element("steps", HTMLOListElement);

let trace: Trace | null = null;
let index = 0;

const MOVES = [
  { button: "first", keys: ["Home"], target: () => 0 },
  { button: "back", keys: ["ArrowLeft", "ArrowUp"], target: () => index - 1 },
  { button: "forward", keys: ["ArrowRight", "ArrowDown"], target: () => index + 1 },
  { button: "last", keys: ["End"], target: lastIndex },
];

function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page has no #${id}.`);
  return found;
}

function lastIndex(): number {
  return Math.max(0, (trace?.steps.length ?? 0) - 1);
}

function clamp(target: number): number {
  return Math.min(Math.max(target, 0), lastIndex());
}

function goTo(target: number): void {
  index = clamp(target);
  const atEnd = index === lastIndex();
  showControls();
  showStep(trace?.steps[index]);
  showSection("output", atEnd ? trace?.output : null);
  showSection("failure", atEnd ? trace?.failure : null);
}

function showControls(): void {
  // A disabled button would lose the focus, and the keys with it.
  for (const { button, target } of MOVES) {
    element(button, HTMLButtonElement).ariaDisabled = String(clamp(target()) === index);
  }
  element("position", HTMLElement).textContent = position();
  element("progress", HTMLProgressElement).value = index / Math.max(1, lastIndex());
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  list.children[index]?.setAttribute("aria-current", "step");
  list.children[index]?.scrollIntoView({ block: "nearest" });
}

function position(): string {
  if (!trace) return "Stepping…";
  return trace.steps.length === 0 ? "No steps" : `Step ${index + 1} of ${trace.steps.length}`;
}

function showStep(step: Step | undefined): void {
  element("step", HTMLElement).hidden = !step;
  if (!step) return;
  const [before, redex, after] = splitAtRedex(step);
  const mark = document.createElement("mark");
  mark.textContent = redex;
  element("rule", HTMLElement).textContent = step.rule;
  element("explanation", HTMLElement).textContent = step.explanation ?? "";
  element("term", HTMLElement).replaceChildren(before, redex && mark, after);
  if (redex) mark.scrollIntoView({ block: "nearest" });
}

function showSection(id: string, text: string | null | undefined): void {
  const content = element(id, HTMLElement);
  content.textContent = text ?? "";
  content.parentElement?.toggleAttribute("hidden", !text);
}

function listSteps(steps: Step[]): void {
  list.replaceChildren();
  list.hidden = steps.length === 0;
  steps.forEach(({ rule }, target) => {
    const item = list.appendChild(document.createElement("li"));
    item.textContent = rule;
    item.addEventListener("click", () => goTo(target));
  });
}

for (const { button, target } of MOVES) {
  element(button, HTMLButtonElement).addEventListener("click", () => goTo(target()));
}

document.addEventListener("keydown", (event) => {
  const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  const move = MOVES.find(({ keys }) => keys.includes(event.key));
  if (!move || modified || event.target === picker) return;
  event.preventDefault();
  goTo(move.target());
});

picker.addEventListener("change", () => {
  panel.postMessage({ kind: "semantics", semantics: picker.value as Semantics });
});

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  picker.value = data.semantics;
  trace = data.trace;
  listSteps(trace?.steps ?? []);
  goTo(0);
});

panel.postMessage({ kind: "ready" });
