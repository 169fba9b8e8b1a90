package org.carpool.core.operator;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.carpool.api.CarpoolException;
import org.carpool.api.ErrorCode;
import org.carpool.api.Values;
import org.carpool.core.template.Template;
import org.jspecify.annotations.Nullable;

/** Makes each member's answer: the head's values for each of its bindings. */
public final class Projection {
  private static final int MIN_ROWS_IN_PLACE = 16;

  /**
   * An answer that is a part of shared cells keeps at most so many rows alive for each of its own.
   */
  private static final int MAX_KEPT_FOR_A_ROW = 32;

  private static final int MAX_SHARED_CELLS = 1 << 20;

  private final Scope scope;
  private final int[] head;
  private final boolean keepsRepeats;
  private final int maxRows;

  /** Null if the answer's rows depend on no call. */
  private final @Nullable Component all;

  /** The answer that is being made, in one flat array. */
  private @Nullable Object[] cells = {};

  /** A hash table of that answer's row numbers plus one; only its first part is in use. */
  private int[] seen = {};

  private int mask;

  /** Prepares for members that have bindings in every component. */
  public Projection(Scope scope, Bindings bindings, boolean keepsRepeats, int maxRows) {
    this.scope = scope;
    this.head = scope.template().head();
    this.keepsRepeats = keepsRepeats;
    this.maxRows = maxRows;
    long slots = keepsRepeats ? scope.template().program().allSlots() : 0;
    for (int operand : head) {
      slots |= scope.template().slotsOf(operand);
    }
    all = slots == 0 ? null : bindings.gather(scope, slots);
  }

  public List<List<@Nullable Object>> rows(int member) {
    if (all == null) {
      return copy(member, Tuples.UNIT);
    }
    int size = all.size(member);
    Selection origin = size < MIN_ROWS_IN_PLACE ? null : all.selection(member);
    int[] positions = origin == null ? null : keyedFields(origin.result);
    if (origin == null || positions == null) {
      return copy(member, all.tuples(member));
    }
    requireAllowed(size);
    SortedIndex index = origin.rangeOf();
    long indexed = index == null ? 0 : index.ranked().length;
    // A cohort of one is held to limits, and must not meet them for the sake of others.
    if (index != null
        && scope.members() > 1
        && indexed <= (long) size * Math.min(scope.members(), MAX_KEPT_FOR_A_ROW)
        && indexed * head.length <= MAX_SHARED_CELLS) {
      return AnswerRows.ofCells(
          index.cells(positions, scope.meter()), origin.start(), size, head.length);
    }
    return AnswerRows.ofFields(
        all.tuples(member).column(scope.template().slotOf(head[0])), size, positions);
  }

  /**
   * The positions of a head that has only fields, the first of which differs in all rows of a
   * shared result; else null. Such an answer needs no copy, and no search for repeated rows.
   */
  private int @Nullable [] keyedFields(Result origin) {
    Template template = scope.template();
    if (head.length == 0
        || !origin.isIndexable()
        || !scope.typing().isDeclared(requireNonNull(all).slots)) {
      return null;
    }
    int[] positions = new int[head.length];
    for (int column = 0; column < positions.length; column++) {
      if (!template.isField(head[column])) {
        return null;
      }
      positions[column] = template.path(head[column]).position(requireNonNull(origin.schema));
    }
    HashIndex index = keepsRepeats ? null : origin.hashed(positions[0]);
    return keepsRepeats || (index != null && index.groups() == origin.size) ? positions : null;
  }

  private AnswerRows copy(int member, Tuples tuples) {
    int width = head.length;
    boolean mayRepeat = !keepsRepeats && tuples.size() > 1;
    if (mayRepeat) {
      clearSeen(Math.min(tuples.size(), maxRows));
    }
    cells = new Object[width * Math.min(tuples.size(), Meter.LUMP)];
    int size = 0;
    for (int place = tuples.from; place < tuples.to; place++) {
      if ((size + 1L) * width > cells.length) {
        long length = Math.min(2L * size, tuples.size()) * width;
        scope.meter().hold(4 * length);
        cells = Arrays.copyOf(cells, Math.toIntExact(length));
      }
      for (int column = 0; column < width; column++) {
        cells[size * width + column] = scope.value(head[column], member, tuples, place);
      }
      if (!mayRepeat || isNew(size)) {
        requireAllowed(++size);
      }
    }
    return AnswerRows.ofCells(
        size * width < cells.length / 2 ? Arrays.copyOf(cells, size * width) : cells,
        0,
        size,
        width);
  }

  private void requireAllowed(int rows) {
    if (rows > maxRows) {
      throw new CarpoolException(
          ErrorCode.TOO_LARGE, "the answer has more than " + maxRows + " rows. Ask for fewer");
    }
  }

  private void clearSeen(int rows) {
    int length = Integer.highestOneBit(Math.min(Math.max(1, rows), 1 << 28)) * 4;
    if (length > seen.length) {
      seen = new int[length];
    } else {
      Arrays.fill(seen, 0, length, 0);
    }
    mask = length - 1;
  }

  /** Looks a row up among those before it, and adds it if it is new. */
  private boolean isNew(int row) {
    int hash = 0;
    for (int column = 0; column < head.length; column++) {
      hash = (hash + Values.hash(cells[row * head.length + column])) * 0x9E3779B1;
    }
    int place = (hash ^ (hash >>> 15)) & mask;
    while (seen[place] != 0) {
      if (isSame(seen[place] - 1, row)) {
        return false;
      }
      place = (place + 1) & mask;
    }
    seen[place] = row + 1;
    return true;
  }

  private boolean isSame(int one, int other) {
    for (int column = 0; column < head.length; column++) {
      if (Values.compare(cells[one * head.length + column], cells[other * head.length + column])
          != 0) {
        return false;
      }
    }
    return true;
  }
}
