/** A larger file is refused unread. */
export const MAX_FILE_BYTES = 32 * 1024 * 1024;

/** How deep types may nest in each other, and how long a chain of derived types or rows may be. */
export const MAX_NESTING = 64;

/** How often one module's diagnostics may repeat a code. The last says that more may follow. */
export const MAX_DIAGNOSTICS_PER_CODE = 1000;

/** With more, a module's text is too damaged to repair, and only its first diagnostics are kept. */
export const MAX_SYNTAX_ERRORS = 50;

/** How many ranges a type, and how many elements an INDEX, may list. A longer list is ignored. */
export const MAX_LIST_LENGTH = 256;
