package org.carpool.launcher;

import java.io.Closeable;
import org.carpool.console.command.Commands;

/** An agent that a command can use until it closes the connection. */
interface Connection extends Commands, Closeable {}
