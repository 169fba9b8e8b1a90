package org.carpool.itests.benchmark;

/** The databases that are measured. */
enum Backend {
  POSTGRES("PostgreSQL over loopback"),
  DISTANT("PostgreSQL with 1 ms added to each round trip"),
  DERBY("Embedded Derby");

  final String title;

  Backend(String title) {
    this.title = title;
  }
}
