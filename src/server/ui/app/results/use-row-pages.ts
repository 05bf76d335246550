import { useEffect, useRef, useState } from 'preact/hooks';
import { ApiError } from '../api/http.js';
import { fetchRows, type Result, type Row } from './rows.js';

const PAGE_ROWS = 200;
const PAGES_KEPT = 20;
/** Pages that a dragged scroll bar only passes over are not fetched. */
const SETTLE_MS = 40;

interface RowPages {
  readonly firstPage?: readonly Row[];
  readonly error?: ApiError;
  rowAt(index: number): Row | undefined;
}

/** Fetches the pages that hold rows `first` to `last`. */
export function useRowPages(result: Result, first: number, last: number): RowPages {
  const pages = useRef(new Map<number, readonly Row[] | undefined>()).current;
  const [state, setState] = useState<Omit<RowPages, 'rowAt'>>({});
  const [low, high] = [first, last].map((index) => Math.floor(Math.max(index, 0) / PAGE_ROWS));

  async function load(page: number) {
    pages.set(page, undefined);
    try {
      const rows = await fetchRows(result, page * PAGE_ROWS, PAGE_ROWS);
      pages.set(page, rows);
      setState(({ firstPage = rows }) => ({ firstPage }));
    } catch (thrown) {
      pages.delete(page);
      setState(({ firstPage }) => ({ firstPage, error: ApiError.from(thrown) }));
    }
  }

  useEffect(() => {
    function loadMissing() {
      for (const page of pages.keys()) if (pages.size > PAGES_KEPT && (page < low || page > high)) pages.delete(page);
      for (let page = low; page <= high; page++) if (!pages.has(page)) void load(page);
    }
    const timer = setTimeout(loadMissing, pages.size === 0 ? 0 : SETTLE_MS);
    return () => clearTimeout(timer);
  }, [low, high]);

  return { ...state, rowAt: (index) => pages.get(Math.floor(index / PAGE_ROWS))?.[index % PAGE_ROWS] };
}
