package org.carpool.relational;

/**
 * A column as the catalogue describes it.
 *
 * @param sql its quoted name
 * @param selected the expression that reads it
 * @param typeName the type that a parameter is cast to; empty where the dialect casts none
 */
record Column(
    String name,
    int position,
    Domain domain,
    Codec codec,
    String sql,
    String selected,
    String typeName) {

  /** A column that is read as it is. */
  static Column plain(String name, int position, Domain domain, Codec codec, String sql) {
    return new Column(name, position, domain, codec, sql, sql, "");
  }
}
