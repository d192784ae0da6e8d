package models

import _ "github.com/ecosweep/ecosweep/engine/models/searchbias" // registers search-bias
