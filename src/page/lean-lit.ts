/**
 * Stands in for `lit` in the scripts of a site's own page, which have no room for `LitElement`. Templates are Lit's own.
 * It has only what `element.ts` uses, under the same names, so that one source gives both scripts.
 */
import { render } from "lit/html.js";

export { html, nothing, render, svg } from "lit/html.js";

interface Styles {
  styleSheet: CSSStyleSheet;
}

type Changes = Map<string, unknown>;

export function unsafeCSS(text: string): Styles {
  const styleSheet = new CSSStyleSheet();
  styleSheet.replaceSync(text);
  return { styleSheet };
}

export function css(strings: TemplateStringsArray): Styles {
  return unsafeCSS(strings.join(""));
}

export abstract class LitElement extends HTMLElement {
  declare static properties: Record<string, { attribute?: false; type?: BooleanConstructor }>;
  declare static styles: (Styles | Styles[])[];

  renderRoot?: ShadowRoot;
  hasUpdated = false;
  updateComplete: Promise<unknown> = Promise.resolve();
  readonly #values: Changes = new Map();
  #changes: Changes = new Map();
  #isPending = false;

  /** The browser asks for this once, when the element is defined. So it also makes the properties. */
  static get observedAttributes(): string[] {
    // biome-ignore lint/complexity/noThisInStatic: it is the subclass that has the properties
    const { properties, prototype } = this;
    for (const name of Object.keys(properties)) {
      Object.defineProperty(prototype, name, {
        get(this: LitElement) {
          return this.#values.get(name);
        },
        set(this: LitElement, value: unknown) {
          if (value === this.#values.get(name)) return;
          this.#changes.set(name, this.#values.get(name));
          this.#values.set(name, value);
          this.requestUpdate();
        },
      });
    }
    return Object.keys(properties).filter((name) => properties[name]?.attribute !== false);
  }

  attributeChangedCallback(name: string, _old: string | null, value: string | null): void {
    const isFlag = this.#class.properties[name]?.type === Boolean;
    Reflect.set(this, name, isFlag ? value !== null : value);
  }

  connectedCallback(): void {
    // A property that was set before the element was defined hides its accessor.
    for (const name of Object.keys(this.#class.properties).filter((name) => Object.hasOwn(this, name))) {
      const value = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.renderRoot ??= this.createRenderRoot();
  }

  disconnectedCallback(): void {}

  requestUpdate(): void {
    if (this.#isPending || !this.renderRoot) return;
    this.#isPending = true;
    this.updateComplete = Promise.resolve().then(() => this.scheduleUpdate());
  }

  protected createRenderRoot(): ShadowRoot {
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = this.#class.styles.flat().map(({ styleSheet }) => styleSheet);
    return root;
  }

  protected scheduleUpdate(): void {
    try {
      this.willUpdate(this.#changes);
    } finally {
      this.#changes = new Map();
      this.#isPending = false;
    }
    render(this.render(), this.renderRoot as ShadowRoot);
    this.hasUpdated = true;
    this.updated();
  }

  protected abstract willUpdate(changes: Changes): void;
  protected abstract render(): unknown;
  protected abstract updated(): void;

  get #class(): typeof LitElement {
    return this.constructor as typeof LitElement;
  }
}
