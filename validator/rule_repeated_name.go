package validator

import "example.com/esla/model"

var repeatedName = &rule{
	name:     "repeated-name",
	severity: Error,
	check:    checkNames,
	finds: "Two services of a contract, levels or classes of a service, user types of a class, " +
		"dispatchers or pools of a farm, or grades of a house model with one name.",
}

func checkNames(a *audit) {
	check := func(seen firstUses, name model.Stated[string], owner, noun string) {
		if first, repeated := seen.add(name); repeated {
			finding := a.report(name.At, "the %s already has a %s %q%s", owner, noun, name.Value, ","+citeLine(first))
			finding.Fix = "rename or delete one of them"
		}
	}
	services := firstUses{}
	levels := firstUses{}
	classes := firstUses{}
	var last *model.Contract
	for contract, service := range a.servicesAndGrades() {
		if contract != last {
			clear(services)
			last = contract
		}
		owner := "contract"
		noun := "service"
		if contract == a.Grades {
			owner = "house model"
			noun = "grade"
		}
		check(services, service.Name, owner, noun)
		clear(levels)
		for i := range service.Levels {
			check(levels, service.Levels[i].Name, noun, "level")
		}
		clear(classes)
		for _, class := range service.Classes {
			check(classes, class.Name, noun, "class")
			userTypes := firstUses{}
			for _, userType := range class.UserTypes {
				check(userTypes, userType.Name, "class", "user type")
			}
		}
	}
	if a.Farm == nil {
		return
	}
	dispatchers := firstUses{}
	pools := firstUses{}
	for _, dispatcher := range a.Farm.Dispatchers {
		check(dispatchers, dispatcher.Address, "farm", "dispatcher")
	}
	for _, pool := range a.Farm.Pools {
		check(pools, pool.Name, "farm", "pool")
	}
}
