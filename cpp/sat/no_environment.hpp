// This header is included ahead of every CaDiCaL file. CaDiCaL reads each option from a CADICAL_*
// variable, and two such variables make a second solver abort the process. A library must do
// neither.
#pragma once

#include <stdlib.h>
#include <cstdlib>

#define getenv(name) (static_cast<char*>(nullptr))
