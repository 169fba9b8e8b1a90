package org.carpool.core.operator;

/** Hears what operators use, in lumps, and may stop them by throwing. */
public interface Meter {
  /** How many tuples make a lump. */
  int LUMP = 4096;

  /** Notes that more bytes are held. */
  void hold(long bytes);

  /** Notes that a lump of pairs has been looked at. */
  void pulse();

  void noteReusedJoin();
}
