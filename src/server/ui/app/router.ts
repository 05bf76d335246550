// A page's address is all in the fragment, so the server has one page to serve.
import { useEffect, useState } from 'preact/hooks';

export interface Route {
  readonly page: string;
  readonly id?: string;
  readonly options: URLSearchParams;
}

type Options = Record<string, string | number | undefined>;

export function withOptions(path: string, options: Options): string {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return search ? `${path}?${search}` : path;
}

export const links = {
  editor: '#/',
  queries: (options: Options = {}) => withOptions('#/queries', options),
  query: (id: number, options: Options = {}) => withOptions(`#/queries/${id}`, options),
  stage: (id: number) => `#/stages/${id}`,
  executors: (log?: string) => withOptions('#/executors', { log }),
};

/** For changes too small for the back button, such as a letter typed into a filter. */
export const replaceRoute = (link: string): void => location.replace(link);

function currentRoute(): Route {
  const [, page = '', id, search] = /^#?\/?([^/?]*)(?:\/([^?]+))?\/?(?:\?(.*))?$/.exec(location.hash) ?? [];
  return { page, id, options: new URLSearchParams(search) };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const follow = () => setRoute(currentRoute());
    follow();
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return route;
}
