package database

import (
	"os"
	"testing"

	"example.com/esla/internal/testkit"
)

var first = Format{Name: "notes", Application: 7, Version: 1, Schema: "CREATE TABLE a (n); INSERT INTO a VALUES (42);"}

func createFirst(t *testing.T) (folder string) {
	folder = t.TempDir()
	db, err := first.Create(folder, Quick)
	testkit.Check(t, err)
	testkit.Check(t, db.Close())
	return folder
}

// checkFirst checks that a folder's database can be read, and is as createFirst made it.
func checkFirst(t *testing.T, folder string) {
	db, err := first.Open(folder)
	testkit.Check(t, err)
	var n int
	testkit.Check(t, db.QueryRow("SELECT n FROM a").Scan(&n))
	testkit.Check(t, db.Close())
	if n != 42 {
		t.Errorf("got %d, want 42", n)
	}
}

func TestAFailedMigrationChangesNothing(t *testing.T) {
	folder := createFirst(t)
	third := first
	third.Version = 3
	third.Migrations = []string{"UPDATE a SET n = 0;", "DROP TABLE missing;"}
	if _, err := third.Create(folder, Quick); err == nil {
		t.Fatal("the migration succeeded")
	}
	checkFirst(t, folder)
}

func TestADatabaseInAReadOnlyFolderCanBeRead(t *testing.T) {
	folder := createFirst(t)
	testkit.Check(t, os.Chmod(folder, 0o555))
	defer func() { testkit.Check(t, os.Chmod(folder, 0o755)) }()
	checkFirst(t, folder)
}
