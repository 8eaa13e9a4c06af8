package console

import "example.com/trialdb/trial"

// PrintChange tells what a load or a stored answer did to the database in dir.
func PrintChange(dir string, change trial.Change) {
	if change.Removed > 0 && change.Name != trial.Quads {
		Notef("%s: replaced the %s of %s with %d", dir, Counted(change.Removed, "row"), change.Name, change.Rows)
		return
	} else if change.Removed > 0 {
		Notef("%s: replaced %s of the named graphs with %d, and they now have %d", dir, Counted(change.Removed, "row"), change.Added, change.Rows)
		return
	}
	if change.Name == trial.Quads {
		Notef("%s: added %s to the named graphs, which now have %d", dir, Counted(change.Added, "row"), change.Rows)
		return
	}
	Notef("%s: added %s to %s, which now has %d", dir, Counted(change.Added, "row"), change.Name, change.Rows)
}

// PrintRemoval tells what a delete did.
func PrintRemoval(dir string, change trial.Change) {
	if change.Name == trial.Quads {
		Notef("%s: removed %s from the named graphs, which now have %d", dir, Counted(change.Removed, "row"), change.Rows)
		return
	}
	Notef("%s: removed %s from %s, which now has %d", dir, Counted(change.Removed, "row"), change.Name, change.Rows)
}

// PrintUpdate tells what a SPARQL update did.
func PrintUpdate(dir string, changes []trial.Change) {
	for _, c := range changes {
		where := c.Name + ", which now has"
		if c.Name == trial.Quads {
			where = "the named graphs, which now have"
		}
		Notef("%s: added %s and removed %d in %s %d", dir, Counted(c.Added, "row"), c.Removed, where, c.Rows)
	}
	if len(changes) == 0 {
		Notef("%s: added 0 rows and removed 0", dir)
	}
}

// PrintDrops tells which relations and graphs have gone.
func PrintDrops(dir string, changes []trial.Change) {
	for _, change := range changes {
		Notef("%s: dropped %s, which had %s", dir, change.Name, Counted(change.Removed, "row"))
	}
}
