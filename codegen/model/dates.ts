// The dates of LAST-UPDATED and REVISION (RFC 2578 section 2).

/** A date with its century, so that dates compare as text. */
export const fullDate = (date: string): string => (/^\d{10}Z$/i.test(date) ? `19${date}` : date);

export function isValidDate(date: string): boolean {
  const iso = fullDate(date).replace(
    /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)Z$/,
    "$1-$2-$3T$4:$5:00.000Z",
  );
  return new Date(iso).toJSON() === iso && iso !== date;
}
