package org.carpool.core.dispatch;

import org.carpool.core.catalog.Catalog;
import org.carpool.core.merge.Strategy;
import org.jspecify.annotations.Nullable;

/**
 * Under what asks are planned.
 *
 * @param plannedRows the most rows that a merged call is planned to bring
 * @param memo where their plan may be kept
 * @param tally who counts their calls beside the engine
 */
public record Terms(
    Strategy strategy,
    Catalog catalog,
    double plannedRows,
    @Nullable PlanMemo memo,
    @Nullable Counters tally) {}
