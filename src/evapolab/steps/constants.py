"""Physical constants, with the values that the SEBAL and METRIC literature uses."""

VON_KARMAN = 0.41
GRAVITY = 9.81  # m/s²
AIR_HEAT_CAPACITY = 1004.0  # J/(kg K)
STEFAN_BOLTZMANN = 5.67e-8  # W/(m² K⁴)
SOLAR_CONSTANT = 1367.0  # W/m²
ZERO_CELSIUS = 273.15  # K
