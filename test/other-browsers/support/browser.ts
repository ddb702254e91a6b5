/** What the tests need of a browser, whichever protocol drives it. It ends with the current test. */
export interface Browser {
  version: string;
  openTab(url: string): Promise<Tab>;
}

export interface Tab {
  /** Gives the value of a JavaScript expression, after awaiting it. */
  evaluate(expression: string): Promise<unknown>;
  click(selector: string): Promise<void>;
  reload(): Promise<void>;
  close(): Promise<void>;
}
