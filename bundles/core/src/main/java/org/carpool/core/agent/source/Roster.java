package org.carpool.core.agent.source;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.carpool.core.catalog.LiveSource;

/**
 * The sources as requests should find them.
 *
 * @param coming those that requests wait for
 * @param failed those that requests are refused by, with the reason
 * @param callsPerSecond the rate limits of the live ones that have one, rounded
 */
public record Roster(
    List<LiveSource> live,
    Set<String> coming,
    Map<String, String> failed,
    Map<String, Integer> callsPerSecond) {}
