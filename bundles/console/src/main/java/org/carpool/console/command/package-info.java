/**
 * How the launcher hands commands to an agent, in its own process or in another. It is no API, and
 * uses only the JDK's types, because the launcher loads it outside the framework.
 */
@Export(attribute = {"friend=carpool", "mandatory:=friend"})
@Version("1.0.0")
@NullMarked
package org.carpool.console.command;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
