/** Follows the name in the id of a JavaScript function, and is in no other id. */
export const JAVASCRIPT_TAG = '(javascript ';
