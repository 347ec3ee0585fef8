// With several keys or a period, finds each row's group by a key made of its names' entries and its period.
import { addGroup } from './host';
import { hashOf } from './keys';
import { LEFT_OUT, PERIOD, ROW_DATES, ROW_FLAGS, ROW_GROUPS, ROW_ZEROS } from './layout';
import { discardedGroup, groupTable, keyCount, nameColumn } from './program';
import { CACHED_ENTRIES, countOf, findKey, firstProbe, hasKey, isNew, slotOf, warm } from './table';

function namesIn(key: u32): usize {
  return key < keyCount ? nameColumn(key).entries : ROW_ZEROS;
}

export function findGroups(rows: usize): void {
  if (countOf(groupTable) > CACHED_ENTRIES) {
    visitGroups(rows, true);
    warm(ROW_GROUPS, rows);
  }
  visitGroups(rows, false);
}

/** Lists each row's group or, with `slotsOnly`, the slot in which its search will begin. */
function visitGroups(rows: usize, slotsOnly: bool): void {
  const table = groupTable;
  const first = namesIn(0);
  const second = namesIn(1);
  const third = namesIn(2);
  const fourth = namesIn(3);
  for (let row: usize = 0; row < rows; row += 4) {
    let names = v128.load32_lane(second + row, v128.load32_zero(first + row), 1);
    names = v128.load32_lane(fourth + row, v128.load32_lane(third + row, names, 2), 3);
    const period = v128.load32_zero(load<usize>(row, ROW_DATES), PERIOD);
    let group = discardedGroup;
    if (slotsOnly) group = inline.always(slotOf(table, inline.always(hashOf(names, period))));
    else if (!(load<u32>(row, ROW_FLAGS) & LEFT_OUT)) {
      group = inline.always(firstProbe(table, names, period));
      if (!inline.always(hasKey(group, names, period))) {
        group = findKey(table, names, period);
        if (isNew) addGroup(group);
      }
    }
    store<u32>(row, group, ROW_GROUPS);
  }
}
