package org.carpool.office.internal;

import java.util.List;
import org.carpool.api.source.CodeCall;
import org.carpool.api.source.Source;

/** A source that holds no open file and no thread between calls. */
record OfficeSource(@Override List<CodeCall> calls, @Override String invariants)
    implements Source {}
