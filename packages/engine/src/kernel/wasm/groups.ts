// With several keys or a period, finds each row's group by a key made of its names' entries and its period.
import { addGroup } from './host';
import { LEFT_OUT, PERIOD, ROW_DATES, ROW_FLAGS, ROW_GROUPS, ROW_ZEROS } from './layout';
import { discardedGroup, groupTable, keyCount, nameColumn } from './program';
import { CACHED_ENTRIES, countOf, findKey, finishSearches, firstProbe, hasKey, isNew, prepareSearch } from './table';

function namesIn(key: u32): usize {
  return key < keyCount ? nameColumn(key).entries : ROW_ZEROS;
}

export function findGroups(rows: usize): void {
  const isLarge = countOf(groupTable) > CACHED_ENTRIES;
  if (isLarge) {
    inline.always(visitGroups(rows, true, true));
    finishSearches(ROW_GROUPS, rows);
  }
  inline.always(visitGroups(rows, isLarge, false));
}

/** Lists each row's group or, with `prepares`, only begins the search for it. */
function visitGroups(rows: usize, isLarge: bool, prepares: bool): void {
  const table = groupTable;
  const first = namesIn(0);
  const second = namesIn(1);
  const third = namesIn(2);
  const fourth = namesIn(3);
  for (let row: usize = 0; row < rows; row += 4) {
    let names = v128.load32_lane(second + row, v128.load32_zero(first + row), 1);
    names = v128.load32_lane(fourth + row, v128.load32_lane(third + row, names, 2), 3);
    const period = v128.load32_zero(load<usize>(row, ROW_DATES), PERIOD);
    if (prepares) inline.always(prepareSearch(table, ROW_GROUPS, row, names, period));
    else if (load<u32>(row, ROW_FLAGS) & LEFT_OUT) store<u32>(row, discardedGroup, ROW_GROUPS);
    else {
      let group = isLarge ? load<usize>(row, ROW_GROUPS) : inline.always(firstProbe(table, names, period));
      if (!inline.always(hasKey(group, names, period))) {
        group = findKey(table, names, period);
        if (isNew) addGroup(group);
      }
      store<u32>(row, group, ROW_GROUPS);
    }
  }
}
