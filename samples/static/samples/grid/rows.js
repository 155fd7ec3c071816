// The buttons that insert, split and remove the row of the cursor. Each gives the cell to go to.

export const ROW_EDITS = {
  insert(rows, index) {
    rows.splice(index, 0, {});
    return [index, "bottom_m"];
  },
  // The lower half's empty top follows the depth that is typed next.
  split(rows, index) {
    const whole = rows[index];
    rows.splice(index, 1, { ...whole, bottom_m: "" }, { ...whole, top_m: "" });
    return [index, "bottom_m"];
  },
  remove(rows, index) {
    rows.splice(index, 1);
    return [index, "top_m"];
  },
};
