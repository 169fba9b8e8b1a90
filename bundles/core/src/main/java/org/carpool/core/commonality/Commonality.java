package org.carpool.core.commonality;

/**
 * A rule that holds of two calls, which are named by their places in the list that was searched.
 */
public record Commonality(int left, int right, Rule rule) {}
