<?xml version="1.0" encoding="UTF-8"?>
<!-- The four kinds of session in experiment 1 of Mazzucco, Mazzara and Dragoni. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Bottomless Baskets</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Bottomless Baskets</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@baskets.example</EMail>
          <Telephone>555-0111</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="type1">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18111</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="2/s" Wait="1 s" Charge="10" Penalty="10"/>
    </HTTPService>
    <HTTPService Name="type2">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18112</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="2/s" Wait="1 s" Charge="10" Penalty="10"/>
    </HTTPService>
    <HTTPService Name="type3">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18113</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="2/s" Wait="1 s" Charge="10" Penalty="10"/>
    </HTTPService>
    <HTTPService Name="type4">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18114</Port>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
      <Sessions Requests="50" Rate="1/s" Wait="1 s" Charge="10" Penalty="10"/>
    </HTTPService>
  </ServicesSection>
</ESLA>
