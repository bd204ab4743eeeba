package cli

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/numagraph/numagraph/internal/fault"
)

// command is one word of the command line and all that belongs to it.
type command struct {
	name    string
	summary string // one line, in lower case
	// operands is the synopsis of what follows the flags, and decides how many
	// there must be: "IN OUT" is two, "FILE..." at least one, "[ARG...]" any number.
	operands string
	groups   []group
	run      func(s *session, operands []string) error

	algorithm bool
	options   []*option // made from groups by declare
}

// group is flags that help shows under one title.
type group struct {
	title   string
	declare func(*flag.FlagSet)
}

// tools lists the commands that are not algorithms.
func tools() []*command {
	return []*command{
		infoCommand(),
		convertCommand(),
		generateCommand(),
		planCommand(),
		topologyCommand(),
		traceCommand(),
		completionCommand(),
		manualCommand(),
	}
}

// declare makes the command's options from its groups and those that all commands have.
func (c *command) declare(common ...group) error {
	for _, g := range slices.Concat(c.groups, common) {
		for _, o := range g.options() {
			for _, name := range o.Names() {
				if c.option(name) != nil || name == "help" || name == "h" || name == "version" {
					return fmt.Errorf("%s declares the flag --%s, which the command line has already: rename it", c.name, name)
				}
			}
			c.options = append(c.options, o)
		}
	}
	return nil
}

// option returns the option of that name or short name, or nil.
func (c *command) option(name string) *option {
	for _, o := range c.options {
		if slices.Contains(o.Names(), name) {
			return o
		}
	}
	return nil
}

func (c *command) synopsis(binary string) string {
	return strings.TrimSpace(binary + " " + c.name + " [flags] " + c.operands)
}

func (c *command) checkOperands(binary string, given []string) error {
	wanted := strings.Fields(c.operands)
	if len(given) < len(wanted) && wanted[len(given)][0] != '[' {
		return fault.Inputf("%s needs %s (usage: %s)", c.name, strings.TrimSuffix(wanted[len(given)], "..."), c.synopsis(binary))
	}
	if len(given) > len(wanted) && !strings.Contains(c.operands, "...") {
		return fault.Inputf("%s does not expect %q (usage: %s)", c.name, given[len(wanted)], c.synopsis(binary))
	}
	return nil
}
