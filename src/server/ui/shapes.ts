/** One name of GET /ui/functions, with each of its overloads. */
export interface FunctionHelp {
  readonly name: string;
  readonly usages: readonly { readonly signature: string; readonly doc: string }[];
}
