package org.carpool.core.template;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request's text, as a template and what was lifted from it.
 *
 * @param name null if the request has no head
 */
public record Instance(Template template, @Nullable String name, List<Object> constants) {}
